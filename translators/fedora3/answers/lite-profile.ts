// The one LITE answer that says something else than its REST twin.
import type { DigitalObject } from '../../model/object.ts';
import { objectProfile, type Viewpoint } from './profiles.ts';

/** It is older than the state. */
export const liteObjectProfile = (viewpoint: Viewpoint, object: DigitalObject, models: readonly string[]): string =>
  objectProfile(viewpoint, object, models).replace(/<objState>\w<\/objState>/, '');
