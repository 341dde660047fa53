import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** The cost as a power of two, the salt and the key. */
export const PASSWORD_HASH = /^scrypt\$(1[4-9])\$([\w-]{22})\$([\w-]{43})$/;

const COST = 15;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Takes as long whether the two differ early, late or in length. */
export const isSameSecret = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));

function derive(password: string, salt: string, cost: number): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { N: 2 ** cost, maxmem: 2 ** (cost + 11) };
    scrypt(password, salt, 32, options, (error, key) => (error ? reject(error) : resolve(key.toString('base64url'))));
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST, salt, await derive(password, salt, COST)].join('$');
}

export async function fitsHash(password: string, hash: string): Promise<boolean> {
  const [, cost, salt, key] = PASSWORD_HASH.exec(hash) ?? [];
  return salt !== undefined && key !== undefined && isSameSecret(await derive(password, salt, Number(cost)), key);
}
