import { once } from 'node:events';
import http from 'node:http';
import { pipeline } from 'node:stream/promises';
import { ADMIN } from '../support/http.ts';

export const open = (method, url, headers = {}) => http.request(url, { method, headers, auth: ADMIN, agent: false });

export async function download(url, headers = {}) {
  const [response] = await once(open('GET', url, headers).end(), 'response');
  return response;
}

/** The body is sent in chunks unless the headers give its length. */
export async function upload(method, url, headers, pieces) {
  const request = open(method, url, headers);
  const [[response]] = await Promise.all([once(request, 'response'), pipeline(pieces, request)]);
  return { status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() };
}

/** Puts the pieces where the text has the word CONTENT. */
export function within(text, pieces) {
  const [before, after] = String(text).split('CONTENT');
  return [Buffer.from(before), ...pieces, Buffer.from(after)];
}
