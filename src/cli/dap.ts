/** `varwalk dap`: a debug adapter on standard input and output, with a server of its own in the same process. */
import { serveEditor } from '../dap/index.js';
import type { Configuration } from './configuration.js';
import { embeddedSession } from './embedded-session.js';
import { ExitCode } from './failure.js';
import { aborted, withLifetime } from './lifetime.js';
import { openSession, withSessions } from './local-sessions.js';
import { serveOnDemand } from './on-demand-server.js';

export function dap(configuration: Configuration): Promise<number> {
  const { settings, token } = configuration;
  return withLifetime(configuration, (lifetime) =>
    withSessions(settings, lifetime, async (sessions, catalogue) => {
      // GDB starts while the editor is still introducing itself.
      let spare: ReturnType<typeof openSession> | undefined = openSession(sessions);
      spare.catch(() => {});
      const server = await serveOnDemand({ settings, log: lifetime.log, sessions, catalogue });
      const takeSpare = (): typeof spare => {
        const taken = spare;
        spare = undefined;
        return taken;
      };
      await serveEditor(process.stdin, process.stdout, aborted(lifetime.stop), {
        token,
        async openEmbedded(listener) {
          const { session, release } = await (takeSpare() ?? openSession(sessions));
          return embeddedSession(session, { link: server.linkTo(session.id), release }, listener);
        },
        dismissEmbedded: () =>
          void takeSpare()?.then(
            ({ release }) => release(),
            () => {},
          ),
      });
      return ExitCode.ok;
    }),
  );
}
