/** The editor's hold on a varwalk session, wherever that is. */
import { Client, type Session as ClientSession, parseLink, type SessionEvent } from '../client/index.js';
import { VarwalkError } from '../models/errors.js';
import { type DebuggerCapability, IDebugger } from '../models/interfaces/debugger/index.js';
import type { Status } from '../models/status.js';

/** How long a server that has gone silent is tried again. */
const RECONNECT_MS = 10_000;

export interface Session extends Pick<ClientSession, 'debugger' | 'walker'> {
  /** Opens the session in a browser. */
  readonly link: string;
  can(capability: DebuggerCapability): boolean;
  status(): Promise<Status>;
  /** Gives up the editor's reference, and nothing else. */
  release(): Promise<void>;
}

export interface SessionListener {
  event(event: SessionEvent): void;
  /** The connection has broken, or is back. */
  interrupted(broken: boolean): void;
  /** No more will come. */
  lost(reason: string): void;
}

/** Joins the session that the link names, or makes one on its server. */
export async function openLink(
  link: string,
  token: string | undefined,
  listener: SessionListener,
): Promise<Session> {
  const parts = parseLink(link);
  const secret = parts.token ?? token;
  if (secret === undefined) {
    throw new VarwalkError('unauthorized', 'The link holds no token. Add "token", or set VARWALK_TOKEN.');
  }
  const client = new Client(link, { token: secret });
  const session = await (parts.session ? client.joinSession(parts.session) : client.createSession());
  try {
    const { dynmods } = await session.api.getSession();
    const engine = dynmods.find(({ interfaces }) => interfaces.includes(IDebugger.name));
    if (!engine)
      throw new VarwalkError('interface_missing', 'The session has no debugger. Load one in the page.');
    const { capabilities } = await session.api.getInterface({ name: engine.name, iface: IDebugger.name });
    let broken = false;
    const stream = await session.connect({
      adopt: session.lease,
      reconnectMs: RECONNECT_MS,
      onEvent: (event) => listener.event(event),
      onState(state) {
        if (state === 'closed' || broken === (state === 'reconnecting')) return;
        broken = !broken;
        listener.interrupted(broken);
      },
    });
    void stream.closed.then(({ reason }) => listener.lost(reason));
    return {
      debugger: session.debugger,
      walker: session.walker,
      link: `${parts.url}#token=${encodeURIComponent(secret)}&session=${session.id}`,
      can: (capability) => capabilities[capability] === true,
      status: () => session.api.getSession(),
      release: () => session.release(),
    };
  } catch (error) {
    await session.release().catch(() => {});
    throw error;
  }
}
