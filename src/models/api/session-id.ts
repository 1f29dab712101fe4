import { text } from '../schema.js';

export const sessionId = text("The session's id.", { minLength: 1, maxLength: 128 });

/** The route below which every dynmod's methods lie. */
export const SESSION_PATH = '/v1/sessions/{id}';
