import type { FastifyInstance } from 'fastify';
import { describeInterface } from '../../engine/dynmods/descriptor.js';
import { dynmodMethods } from '../../models/api/dynmods.js';
import { SESSION_PATH } from '../../models/api/session-id.js';
import { addServerRoutes } from './method-route.js';
import type { Services } from './services.js';

export function dynmodRoutes(app: FastifyInstance, { catalogue, sessions, settings }: Services): void {
  const pathOf = (id: string): string => settings.basePath + SESSION_PATH.replace('{id}', id);

  addServerRoutes(app, 'Dynmods', dynmodMethods, {
    listDynmods: async () => ({ items: await catalogue.list() }),
    loadDynmod: ({ id, name, options }) => sessions.get(id).dynmods.load(name, options),
    unloadDynmod: ({ id, name }) => sessions.get(id).dynmods.unload(name),
    getInterface: ({ id, name, iface }) =>
      describeInterface(sessions.get(id).dynmods.interfaceOf(name, iface), pathOf(id)),
    loadInterface: async ({ id, name, iface, options }) =>
      describeInterface(await sessions.get(id).dynmods.loadInterface(name, iface, options), pathOf(id)),
  });
}
