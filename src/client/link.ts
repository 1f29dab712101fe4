import { quoted } from '../models/errors.js';

/** What a link such as `http://host:7357/#token=…&session=ID` holds. */
export interface Link {
  /** The server's address with its path prefix, ending in a slash. */
  readonly url: string;
  readonly token?: string;
  readonly session?: string;
}

export function parseLink(link: string | URL): Link {
  const url = httpUrl(String(link));
  // A `+` in a token is itself, not a space.
  const fields = new URLSearchParams(url.hash.slice(1).replaceAll('+', '%2B'));
  return {
    url: `${url.origin}${url.pathname.replace(/(\/index\.html|\/*)$/, '/')}`,
    token: fields.get('token') || undefined,
    session: fields.get('session') || undefined,
  };
}

function httpUrl(link: string): URL {
  if (/^\s*https?:\/\//i.test(link)) {
    try {
      return new URL(link);
    } catch {
      // Reported below, without the token.
    }
  }
  const shown = quoted(link.replace(/#.*/s, ''));
  throw new TypeError(`${shown} is not a server's address. It should look like http://127.0.0.1:7357.`);
}
