import type { Catalog } from '../catalog/catalog.ts';

/** No write to the object runs, and it stays with its server, until the task has ended. */
export const whilePlaced = <T>(catalog: Catalog, pid: string, task: () => Promise<T>): Promise<T> =>
  catalog.locks.run(`cutover:${pid}`, task);

/** No other move or purge of the object runs. It is taken before `whilePlaced`. */
export const whileMoving = <T>(catalog: Catalog, pid: string, task: () => Promise<T>): Promise<T> =>
  catalog.locks.run(`move:${pid}`, task);
