import supertest from 'supertest';
import { onTestFinished } from 'vitest';
import { checkResponse, type Json } from './contract.js';
import { compile, lineOf, sourceOf } from './programs.js';
import { TestSocket } from './socket.js';

export interface Answer {
  status: number;
  body: Json;
  text: string;
  headers: Record<string, string>;
}

/** REST calls below one path. The verbs give the body, and throw a problem as an Error with its fields. */
export class Api {
  constructor(
    readonly url: string,
    readonly token: string,
    readonly path = '',
  ) {}

  /** Never throws for a status. */
  async request(
    verb: string,
    path: string,
    body?: Json,
    headers: Record<string, string> = {},
  ): Promise<Answer> {
    const call = supertest(this.url)[verb.toLowerCase() as 'get'](this.path + path);
    if (this.token) call.set('authorization', `Bearer ${this.token}`);
    const response = await call.set(headers).send(body);
    checkResponse(verb, this.path + path, response.status, response.type, response.body);
    return response;
  }

  async #ok(verb: string, path: string, body?: Json): Promise<Json> {
    const answer = await this.request(verb, path, body);
    if (answer.status < 400) return answer.body;
    throw Object.assign(
      new Error(`${verb} ${path}: ${answer.body.code}: ${answer.body.detail}`),
      answer.body,
    );
  }

  get(path = '', query: Record<string, unknown> = {}): Promise<Json> {
    const search = new URLSearchParams(query as Record<string, string>).toString();
    return this.#ok('GET', search ? `${path}?${search}` : path);
  }
  post(path: string, body?: Json): Promise<Json> {
    return this.#ok('POST', path, body);
  }
  put(path: string, body?: Json): Promise<Json> {
    return this.#ok('PUT', path, body);
  }
  patch(path: string, body?: Json): Promise<Json> {
    return this.#ok('PATCH', path, body);
  }
  delete(path = ''): Promise<Json> {
    return this.#ok('DELETE', path);
  }
}

/** Calls below `/v1/sessions/{id}`. */
export class TestSession extends Api {
  constructor(
    url: string,
    token: string,
    readonly id: string,
    /** The lease that it was made with. */
    readonly ref = '',
  ) {
    super(url, token, `/v1/sessions/${id}`);
  }

  /** The same session through another token. */
  as(token: string): TestSession {
    return new TestSession(this.url, token, this.id);
  }

  /** Waits for the next stop or exit. */
  exec(action: string, more: object = {}): Promise<Json> {
    return this.post('/exec', { action, waitMs: 60_000, ...more });
  }

  /** Compiles a source below test/programs and makes it the target. */
  async launch(source: string, target: object = {}, flags: string[] = []): Promise<Json> {
    return this.put('/target', { kind: 'launch', program: await compile(source, flags), ...target });
  }

  breakAt(source: string, tag: string, more: object = {}): Promise<Json> {
    return this.post('/breakpoints', { file: sourceOf(source), line: lineOf(source, tag), ...more });
  }

  /** Launches a source and runs to the line tagged `@tag`. The breakpoint is gone afterwards. */
  async stopAt(source: string, tag: string, target: object = {}, flags: string[] = []): Promise<Json> {
    await this.launch(source, target, flags);
    await this.breakAt(source, tag, { temporary: true });
    const status = await this.exec('run');
    if (status.state !== 'stopped') throw new Error(`Never reached @${tag}: ${JSON.stringify(status)}`);
    return status;
  }

  async evaluate(expression: string, more: object = {}): Promise<string> {
    return (await this.post('/evaluate', { expression, ...more })).value;
  }

  /** Opens the event socket; it is cut when the test ends. */
  async connect(
    encoding: 'json' | 'gvariant' = 'json',
    query: Record<string, unknown> = {},
  ): Promise<TestSocket> {
    const url = `${this.url.replace(/^http/, 'ws')}${this.path}/events?${new URLSearchParams(query as Record<string, string>)}`;
    const socket = await TestSocket.open(url, [`varwalk.v1.${encoding}`], {
      authorization: `Bearer ${this.token}`,
    });
    onTestFinished(() => socket.ws.terminate());
    return socket;
  }
}

export class ServerApi extends Api {
  /** A session that lives until it is deleted or the server closes; for `beforeAll`. */
  async lastingSession(body: object = {}): Promise<TestSession> {
    const { id, ref } = await this.post('/v1/sessions', body);
    return new TestSession(this.url, this.token, id, ref.id);
  }

  /** A session that is destroyed when the test ends. */
  async session(body: object = {}): Promise<TestSession> {
    const session = await this.lastingSession(body);
    // The test may have ended the session, or the server, itself.
    onTestFinished(() => session.delete().catch(() => {}));
    return session;
  }
}
