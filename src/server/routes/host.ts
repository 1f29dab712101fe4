import type { FastifyInstance } from 'fastify';
import { completePath } from '../../engine/system/path-completion.js';
import { listProcesses } from '../../engine/system/processes/process-list.js';
import { hostMethods } from '../../models/api/host.js';
import { prepareExample } from '../example/index.js';
import { addServerRoutes } from './method-route.js';
import type { Services } from './services.js';

export function hostRoutes(app: FastifyInstance, { sessions }: Services): void {
  addServerRoutes(app, 'Host', hostMethods, {
    listProcesses: async () => ({ items: await listProcesses() }),
    completePath: ({ prefix }) => completePath(prefix),
    prepareExample: ({ id }) => {
      const { folder } = sessions.get(id);
      return prepareExample(() => folder.path());
    },
  });
}
