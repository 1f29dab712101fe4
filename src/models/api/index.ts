import { defineInterface } from '../interface.js';
import { dynmodMethods } from './dynmods.js';
import { sessionSignals } from './events.js';
import { hostMethods } from './host.js';
import { sessionMethods } from './sessions.js';

/** What the server does itself, with no dynmod. Unlike a dynmod's, these paths are whole. */
export const ServerApi = defineInterface({
  name: 'Server',
  summary: 'Sessions, their references and their dynmods.',
  methods: { ...sessionMethods, ...dynmodMethods, ...hostMethods },
  signals: sessionSignals,
});
