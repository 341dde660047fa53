import {
  DATE_FIELDS,
  type ObjectFields,
  searchDates,
  searchText,
  TEXT_FIELDS,
} from '../../../translators/fedora3/search/fields.ts';

/** The columns of the table `objects` that findObjects tests, in their order. */
export const objectRow = (fields: ObjectFields): (string | number | undefined)[] => [
  ...DATE_FIELDS.map((name) => searchDates(fields, name)[0]),
  JSON.stringify(searchDates(fields, 'date')),
  ...TEXT_FIELDS.map((name) => searchText(fields, name)),
];
