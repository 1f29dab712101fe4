import { Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Client, messageOf, type SessionInfo } from '../../client/index.js';
import { addressOf, signOutOn } from '../state/address.js';
import { statusText, targetName } from '../state/describe.js';
import { attempt } from '../state/notices.js';
import { baseName } from '../state/paths.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';

const REFRESH_MS = 2000;

export function SessionList({ client }: { client: Client }): VNode {
  const [sessions, setSessions] = useState<readonly SessionInfo[] | undefined>(undefined);
  const [problem, setProblem] = useState('');
  const [turn, setTurn] = useState(0);
  useEffect(() => {
    const abort = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const refresh = async (): Promise<void> => {
      try {
        if (!document.hidden) {
          const { items, unreachable = [] } = await client.api.listSessions({}, { signal: abort.signal });
          setSessions(items);
          setProblem(unreachable.length > 0 ? `No answer from ${unreachable.join(', ')}.` : '');
        }
      } catch (error) {
        if (abort.signal.aborted || signOutOn(error)) return;
        setProblem(messageOf(error));
      }
      timer = setTimeout(refresh, REFRESH_MS);
    };
    void refresh();
    return () => {
      abort.abort();
      clearTimeout(timer);
    };
  }, [client, turn]);

  const end = ({ id, target }: SessionInfo): void => {
    if (!confirm(`End the session on ${targetName(target)} for everyone who is in it?`)) return;
    attempt(client.api.destroySession({ id }).then(() => setTurn(turn + 1)));
  };
  return (
    <section class="card" aria-label="Sessions">
      <h2>Sessions</h2>
      <Problem text={problem} />
      {sessions?.length === 0 && <Empty>None is running.</Empty>}
      <ul class="entries">
        {sessions?.map((session) => {
          const { file, line } = session.stop?.frame ?? {};
          const since = new Date(session.createdAt).toLocaleTimeString([], { timeStyle: 'short' });
          return (
            <li key={session.id}>
              <a href={addressOf(session.id)}>
                <strong>
                  <span class={`light ${session.state}`} />
                  {targetName(session.target)}
                </strong>
                <small>
                  {statusText(session)}
                  {file && ` · ${baseName(file)}:${line}`} · since {since}
                </small>
              </a>
              <IconButton
                icon={Trash2}
                label={`End ${targetName(session.target)}`}
                onClick={() => end(session)}
              />
            </li>
          );
        })}
      </ul>
    </section>
  );
}
