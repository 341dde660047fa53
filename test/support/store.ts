// What differs between the two stores, for the tests that run on both.
import { inject } from 'vitest';

export const STORE = inject('storeName');
export const isFedora6 = STORE === 'Fedora 6';

const endsTransaction = (method, url) => (request) => request.method === method && url.test(request.url);
export const isCommit = isFedora6 ? endsTransaction('PUT', /fcr:tx\/[\w-]+$/) : endsTransaction('POST', /fcr:commit$/);
export const isRollback = isFedora6
  ? endsTransaction('DELETE', /fcr:tx\/[\w-]+$/)
  : endsTransaction('POST', /fcr:rollback$/);
export const COMMIT_METHOD = isFedora6 ? 'PUT' : 'POST';

/** Matches the URL of a datastream's bytes, be they current or earlier. */
export const bytesUrl = (id) => new RegExp(`/(${id}(/fcr:versions/[^/]+)?|~versions/${id}[^/]+)$`);
