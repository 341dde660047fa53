// What a reader of the FEDORA_HOME says about each setting that affects who may do what.
import type { HomeSetting } from '../../access/access-control.ts';

/** The kinds of setting that the proxy cannot honour, by the words that `--ignore-settings` takes. */
export const IGNORABLE = [
  'fesl',
  'upstream-auth',
  'web-filters',
  'login-modules',
  'combining-algorithm',
  'attribute-finders',
  'server-modules',
  'tomcat',
] as const;

export type Ignorable = (typeof IGNORABLE)[number];

/** The options that take the place of a setting. */
export type Replacement =
  'requireLogin' | 'requireHttps' | 'enforceMode' | 'resourceIndex' | 'policies' | 'trustedProxies';

export interface Finding extends HomeSetting {
  readonly ignoredBy?: Ignorable;
  readonly replacedBy?: Replacement;
}

/** Where a setting stands, and what it says. */
export type Place = readonly [file: string, setting: string];

export const honoured = ([file, setting]: Place, note: string, replacedBy?: Replacement): Finding => ({
  file,
  setting,
  outcome: 'honoured',
  note,
  replacedBy,
});

export const irrelevant = ([file, setting]: Place, note: string): Finding => ({
  file,
  setting,
  outcome: 'irrelevant',
  note,
});

export const refusal = ([file, setting]: Place, note: string, ignoredBy: Ignorable): Finding => ({
  file,
  setting,
  outcome: 'refused',
  note,
  ignoredBy,
});

export const feslRefusal = (place: Place): Finding =>
  refusal(place, "FeSL's policies are not read, so what only they close would be open", 'fesl');

/** A setting that makes no sense, for which an option has to say what is meant. */
export const unclear = ([file, setting]: Place, note: string, replacedBy: Replacement): Finding => ({
  file,
  setting,
  outcome: 'refused',
  note,
  replacedBy,
});
