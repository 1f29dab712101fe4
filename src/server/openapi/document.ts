/** The parts of an OpenAPI document that are worked on here. */

export type Json = Record<string, unknown>;

export const SCHEMAS = '#/components/schemas/';

/** By media type. */
export type Content = Record<string, { schema: Json }>;

export interface Operation {
  readonly operationId: string;
  readonly tags: readonly string[];
  /** Empty if it needs no token. */
  readonly security?: readonly unknown[];
  requestBody?: { required: boolean; readonly content: Content };
  /** By status. */
  readonly responses: Record<string, { readonly content?: Content; readonly $ref?: string }>;
}

/** By path, then by verb in lower case. */
export type Paths = Record<string, Record<string, Operation>>;
