/** A client that knows only the OpenAPI file. Its test generates the types in `api` beside a copy of it. */
import createClient from 'openapi-fetch';
import type { paths } from './api.js';

const [baseUrl, token, program = '', file = '', line] = process.argv.slice(2);
const api = createClient<paths>({ baseUrl, headers: { authorization: `Bearer ${token}` } });

function ok<T>({ data, error }: { data?: T; error?: { detail: string } }): T {
  if (error) throw new Error(error.detail);
  return data as T;
}

const session = ok(await api.POST('/v1/sessions', { body: {} }));
const params = { path: { id: session.id } };
ok(await api.PUT('/v1/sessions/{id}/target', { params, body: { kind: 'launch', program } }));
ok(await api.POST('/v1/sessions/{id}/breakpoints', { params, body: { file, line: Number(line) } }));
const { stop } = ok(
  await api.POST('/v1/sessions/{id}/exec', { params, body: { action: 'run', waitMs: 60_000 } }),
);
const { nodes } = ok(
  await api.POST('/v1/sessions/{id}/variables', { params, body: { expression: 'corner' } }),
);
ok(await api.DELETE('/v1/sessions/{id}', { params }));

console.log(JSON.stringify({ line: stop?.frame.line, nodes: nodes.map(({ name, value }) => [name, value]) }));

// @ts-expect-error The generated types must be tight enough to refuse this.
export const wrong = () => api.POST('/v1/sessions/{id}/exec', { params, body: { action: 'fly' } });
