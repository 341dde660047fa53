// What the operations need of the place where objects are kept: Fedora 4, or during a cutover both servers.
import type { DigitalObject } from '../../translators/model/object.ts';
import type { Backend } from '../backend.ts';
import type { ObjectRecord } from '../catalog/catalog.ts';
import type { Caller } from '../sources/fedora3/connection.ts';
import type { Management } from '../sources/fedora3/management.ts';
import type { Edit, ObjectStore } from './stored-objects.ts';

/** How a write is made if its object is still in Fedora 3. */
export interface Fedora3Write {
  readonly caller: Caller;
  readonly make: (fedora3: Management) => Promise<unknown>;
}

export interface Store
  extends Pick<
    ObjectStore,
    'find' | 'findIndexed' | 'salvage' | 'mint' | 'openContent' | 'rereadContent' | 'openHeldContent'
  > {
  create(object: DigitalObject, caller: Caller): Promise<ObjectRecord>;
  update(pid: string, edit: Edit, inFedora3: Fedora3Write): Promise<ObjectRecord>;
  purge(pid: string, inFedora3: Fedora3Write): Promise<void>;
}

export interface Storage extends Pick<Backend, 'crawler' | 'isReady' | 'resourceOf'> {
  readonly store: Store;
}
