/** A stored MIME type as a header can carry it. Old FOXML often has white space around one. */
export function servedType(stored: string): string {
  const type = stored.trim();
  return /^[ -~]+$/.test(type) ? type : 'application/octet-stream';
}
