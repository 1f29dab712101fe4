/** How requests are read and checked. */
import type { ValidateFunction } from 'ajv';
import type { FastifyInstance } from 'fastify';
import { damagedLine, decodeTextFile } from '../engine/system/text-files.js';
import { createAjv } from '../engine/validation.js';
import { isVarwalkError, messageOf, VarwalkError } from '../models/errors.js';
import type { Settings } from './settings.js';

function parseJson(bytes: Buffer, contentType: string): unknown {
  const charset = /charset="?(?!utf-?8)([\w-]+)/i.exec(contentType)?.[1];
  const { text, encoding, guessed } = decodeTextFile(bytes, charset);
  if (guessed || damagedLine(bytes, encoding) !== undefined) {
    throw new VarwalkError(
      'invalid_request',
      'The body is not UTF-8. Convert it, or name its charset in Content-Type.',
    );
  }
  return text.trim() === '' ? undefined : JSON.parse(text);
}

export function readAndCheckRequests(app: FastifyInstance, settings: Settings): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (request, bytes, done) => {
    try {
      done(null, parseJson(bytes as Buffer, request.headers['content-type'] ?? ''));
    } catch (error) {
      done(
        isVarwalkError(error)
          ? error
          : new VarwalkError('invalid_request', `The body is not JSON: ${messageOf(error)}.`),
      );
    }
  });

  const formats = { expression: (text: string): boolean => text.length <= settings.maxExpressionLength };
  // Compiling is most of the server's start-up. An outside dynmod's schemas were checked with its manifest.
  const options = { formats, validateSchema: false, code: { optimize: false } };
  const exact = createAjv(options);
  // A path and a query have only text, so numbers and flags are converted there.
  const converting = createAjv({ ...options, coerceTypes: true });
  // Most routes have the same path parameters, and no query.
  const validators = new Map<string, ValidateFunction>();
  app.setValidatorCompiler(({ schema, httpPart }) => {
    const key = httpPart + JSON.stringify(schema);
    const validate = validators.get(key) ?? (httpPart === 'body' ? exact : converting).compile(schema);
    validators.set(key, validate);
    return validate;
  });
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
}
