import type { Term } from '../../model/triple.ts';

export type Row = readonly (Term | undefined)[];

/** Writes a result piece by piece, so that none is ever held whole. */
export interface Format {
  readonly mediaType: string;
  readonly write: (variables: readonly string[], rows: Iterable<Row>) => Iterable<string>;
}

export interface Layout {
  readonly head?: (variables: readonly string[]) => string;
  readonly row: (row: Row, variables: readonly string[]) => string;
  readonly between?: string;
  readonly tail?: string;
}

export function format(mediaType: string, { head, row, between = '', tail = '' }: Layout): Format {
  return {
    mediaType,
    *write(variables, rows) {
      yield head?.(variables) ?? '';
      let separator = '';
      for (const each of rows) {
        yield separator + row(each, variables);
        separator = between;
      }
      yield tail;
    },
  };
}
