import type { SessionInfo } from '../models/api/sessions.js';

const PEER_TIMEOUT_MS = 2000;

async function sessionsOf(peer: string, token: string): Promise<SessionInfo[]> {
  const response = await fetch(`${peer.replace(/\/$/, '')}/v1/sessions?local=true`, {
    headers: { authorization: `Bearer ${token}` },
    redirect: 'error',
    signal: AbortSignal.timeout(PEER_TIMEOUT_MS),
  });
  const { items } = (await response.json()) as { items?: SessionInfo[] };
  if (!Array.isArray(items)) throw new Error(`${peer} answered ${response.status}.`);
  return items;
}

/** Adds the other nodes' sessions to this node's. This node may be among the peers. */
export async function withPeerSessions(
  own: readonly SessionInfo[],
  peers: readonly string[],
  token: string,
): Promise<{ items: SessionInfo[]; unreachable?: string[] }> {
  const answers = await Promise.allSettled(peers.map((peer) => sessionsOf(peer, token)));
  const theirs = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  const byId = new Map([...theirs, ...own].map((session) => [session.id, session]));
  const items = [...byId.values()].sort((a, b) => a.createdAt.localeCompare(b.createdAt));
  const unreachable = peers.filter((_, at) => answers[at]?.status === 'rejected');
  return unreachable.length > 0 ? { items, unreachable } : { items };
}
