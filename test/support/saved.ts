// The ways in which people's editors save a text. XML has a declaration that names UTF-8.
const declaring = (encoding, text) => text.replace('encoding="UTF-8"', `encoding="${encoding}"`);
const wide = (text) => Buffer.from(text, 'utf16le');

export const SAVED = Object.entries({
  'with a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'with two of them': (text) => Buffer.from(`\uFEFF\uFEFF${text}`),
  'with CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'with blank lines around it': (text) => Buffer.from(`\r\n \n${text}\n\n`),
  'as UTF-16': (text) => wide(`\uFEFF${declaring('UTF-16', text)}`),
  'as big-endian UTF-16, declared as it was': (text) => wide(`\uFEFF${text}`).swap16(),
  'as UTF-16 without a mark': (text) => wide(declaring('UTF-16', text)),
  'as UTF-8, still declared as UTF-16': (text) => Buffer.from(declaring('UTF-16', text)),
});

export const SAVED_XML = [
  ...SAVED,
  ...['ISO-8859-1', 'windows-1252'].map((name) => [
    `as ${name}`,
    (text) => Buffer.from(declaring(name, text), 'latin1'),
  ]),
];

export const declared = (text) => `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`;
