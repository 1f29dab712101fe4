import { messageOf, quoted, VarwalkError } from '../models/errors.js';
import type { MethodDefinition } from '../models/interface.js';
import { ConnectionError, refusal } from './errors.js';

export interface CallOptions {
  /** Abandons the request. */
  readonly signal?: AbortSignal;
}

/** A file's content, for `Session.upload`. */
export type UploadBody = Blob | Uint8Array<ArrayBuffer>;

type Fields = Record<string, unknown>;

/** Turns a method's definition and its input into one HTTP request. */
export class Transport {
  constructor(
    /** Ends in a slash. */
    readonly url: string,
    readonly token: string,
    private readonly send: typeof fetch = (...args) => fetch(...args),
  ) {
    if (!/^[ -~]+$/.test(token)) {
      throw new TypeError('The token is missing, or holds characters other than printable ASCII.');
    }
  }

  /** The address of a route whose parameters are filled in. Fields that are undefined are left out. */
  address(path: string, query: Fields = {}): URL {
    const url = new URL(`.${path}`, this.url);
    for (const [name, value] of Object.entries(query)) {
      if (value === undefined) continue;
      for (const item of [value].flat()) url.searchParams.append(name, String(item));
    }
    return url;
  }

  /** `prefix` goes before the method's own path. With a `file`, that is the body. */
  async call(
    method: MethodDefinition,
    prefix: string,
    input: Fields,
    { signal, file }: CallOptions & { file?: UploadBody } = {},
  ): Promise<unknown> {
    const query: Fields = {};
    const body: Fields = {};
    for (const [name, value] of Object.entries(input)) {
      if (method.path.includes(`{${name}}`)) continue;
      // An unknown field is sent too, so that the server names it.
      const inQuery = !method.body || (method.query && name in method.query.properties);
      (inQuery ? query : body)[name] = value;
    }
    const url = this.address(prefix + fillPath(method.path, input), query);
    const headers: Record<string, string> = { authorization: `Bearer ${this.token}` };
    if (file) headers['content-type'] = 'application/octet-stream';
    else if (method.body) headers['content-type'] = 'application/json';
    const content = file ?? (method.body && JSON.stringify(body));

    let response: Response;
    let text: string;
    try {
      response = await this.send(url, { method: method.verb, headers, body: content, signal });
      text = await response.text();
    } catch (cause) {
      signal?.throwIfAborted();
      const reason = messageOf((cause as Error).cause ?? cause) || messageOf(cause);
      throw new ConnectionError(`Cannot reach ${this.url} (${reason}). Is the server running?`, { cause });
    }
    if (!response.ok) throw refusal(response.status, text);
    if (response.status === 204) return undefined;
    try {
      return JSON.parse(text);
    } catch {
      throw refusal(response.status, '');
    }
  }
}

/** Fills in each `{name}` of a route. */
export function fillPath(template: string, fields: Fields): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = String(fields[name] ?? '');
    // URLs fold these away, escaped or not, so the request would reach another route.
    if (/^\.{0,2}$/.test(value)) {
      throw new VarwalkError('invalid_request', `${name} cannot be ${quoted(value)}.`);
    }
    return encodeURIComponent(value);
  });
}
