/** Every setting of the server. Each has a flag (`--max-sessions`) and a variable (`VARWALK_MAX_SESSIONS`). */
import { EngineSettings, limit } from '../engine/settings.js';
import { createAjv, explainInvalid, QUICK_TO_COMPILE } from '../engine/validation.js';
import { VarwalkError } from '../models/errors.js';
import { array, integer, optional, request, type Shape, text } from '../models/schema.js';

export const Settings = request({
  host: text('The address to listen on.', { default: '127.0.0.1', minLength: 1 }),
  port: integer('The port to listen on; 0 picks a free one.', { default: 7357, maximum: 65_535 }),
  tokenFile: optional(text('A file that holds the token.')),
  tlsCert: optional(text('A PEM certificate chain; with --tls-key, serve HTTPS.')),
  tlsKey: optional(text("That certificate's PEM private key.")),
  allowedHosts: array(text('A host name.'), {
    description: "Host names to answer to, besides this machine's own.",
    default: [],
  }),
  allowedOrigins: array(text('Such as https://tools.example.', { pattern: '^https?://[^/]+/?$' }), {
    description: 'Origins of other pages that may use the API.',
    default: [],
  }),
  basePath: text('A path prefix to serve under, such as /debug.', {
    default: '',
    pattern: '^(/[A-Za-z0-9._~-]+)*/?$',
  }),
  peers: array(text('A URL.', { pattern: '^https?://[^/]' }), {
    description: 'The URLs of all the nodes, which share the token; the session list covers them.',
    default: [],
  }),
  logLevel: text('How much to log on stderr.', {
    default: 'info',
    enum: ['silent', 'fatal', 'error', 'warn', 'info', 'debug', 'trace'],
  }),
  drainSeconds: limit('How long to wait for sessions to end after SIGTERM.', 0, 0),
  pingSeconds: limit('How often sockets are pinged. One that misses a ping is cut off.', 20),
  maxBodyKb: limit('The size of a JSON body.', 32 * 1024),
  maxMessageKb: limit('The size of a message from a socket client.', 16),
  maxExpressionLength: limit('The length of an expression or a console command.', 65_536),
  maxAuthFailures: limit('Failed authentications from one address in a minute.', 300),
  ...EngineSettings.properties,
});
export type Settings = Shape<typeof Settings>;

const ajv = createAjv({ ...QUICK_TO_COMPILE, useDefaults: true });

/** Fills in the defaults. Throws `invalid_request`, naming the setting, if one is wrong. */
export function completeSettings(given: Partial<Settings> = {}): Settings {
  const fields = Object.entries(Settings.properties as object);
  // Compiling the whole schema is a tenth of a command's start-up, so only what is given is checked.
  const named = fields.filter(([name]) => name in given);
  const allKnown = named.length === Object.keys(given).length;
  const validate = ajv.compile({
    ...Settings,
    properties: Object.fromEntries(allKnown ? named : fields),
    required: [],
  });
  const checked = structuredClone(given);
  if (!validate(checked)) {
    throw new VarwalkError('invalid_request', explainInvalid('The configuration', validate.errors));
  }
  const defaults = fields
    .filter(([, field]) => 'default' in field)
    .map(([name, field]) => [name, field.default]);
  const settings: Settings = Object.assign(structuredClone(Object.fromEntries(defaults)), checked);
  return { ...settings, basePath: settings.basePath.replace(/\/$/, '') };
}
