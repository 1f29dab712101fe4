/** Checks values against schemas, and says in words what is wrong. */
import { Ajv, type ErrorObject, type Options } from 'ajv';
import { quoted } from '../models/errors.js';
import { ADDRESS, BASE64, NO_NUL } from '../models/schema.js';

const PATTERNS: Readonly<Record<string, string>> = {
  [NO_NUL]: 'must not hold a NUL character',
  [ADDRESS]: 'must be an address such as "0x7ffe1234"',
  [BASE64]: 'must be base64',
};

/** For varwalk's own schemas. Checking a schema and optimising its code cost far more at start-up than they save. */
export const QUICK_TO_COMPILE: Options = { validateSchema: false, meta: false, code: { optimize: false } };

/** Unlike Fastify's own, it neither converts types nor drops unknown fields unless told to. */
export function createAjv(options: Options = {}): Ajv {
  return new Ajv({ strict: false, logger: false, discriminator: true, verbose: true, ...options });
}

function complaint({ keyword, params, message, parentSchema }: ErrorObject): string {
  switch (keyword) {
    case 'additionalProperties': {
      const known = Object.keys(parentSchema?.properties ?? {});
      const remedy = known.length > 0 ? `the fields are ${known.join(', ')}` : 'it takes none';
      return `has an unknown field ${quoted(params.additionalProperty)}; ${remedy}`;
    }
    case 'required':
      return `lacks the field ${quoted(params.missingProperty)}`;
    case 'enum':
      return `must be one of ${params.allowedValues.join(', ')}`;
    case 'discriminator': {
      const variants: { properties: { kind: { enum: string[] } } }[] = parentSchema?.oneOf ?? [];
      return `must have a "kind" of ${variants.flatMap((variant) => variant.properties.kind.enum).join(', ')}`;
    }
    case 'pattern':
      return (
        PATTERNS[params.pattern] ??
        `is not of the right form (${parentSchema?.description?.replace(/\.$/, '') ?? params.pattern})`
      );
    default:
      return message ?? 'is not valid';
  }
}

/** `whole` names the value that was checked: "The body". */
export function explainInvalid(whole: string, errors: readonly ErrorObject[] | null | undefined): string {
  const error = errors?.[0];
  if (!error) return `${whole} is not valid.`;
  const field = error.instancePath.slice(1).replaceAll('/', '.');
  const subject = field ? `${quoted(field)} in ${whole[0]?.toLowerCase()}${whole.slice(1)}` : whole;
  const key = error.propertyName === undefined ? '' : ` has a name ${quoted(error.propertyName)} that`;
  return `${subject}${key} ${complaint(error)}.`;
}
