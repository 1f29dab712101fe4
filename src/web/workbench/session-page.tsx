import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type Client, isVarwalkError, messageOf } from '../../client/index.js';
import { addressOf, openSession, signOutOn } from '../state/address.js';
import { inBackground } from '../state/notices.js';
import { Workbench, WorkbenchContext } from '../state/workbench.js';
import { onDemand } from '../widgets/on-demand.js';
import { Splash } from '../widgets/splash.js';

const Layout = onDemand<{ client: Client }>(async () => (await import('./layout.js')).Layout);

/** Holds a session for as long as it is shown. */
export function SessionPage({ client, id }: { client: Client; id: string }): VNode | null {
  const [bench, setBench] = useState<Workbench | undefined>(undefined);
  const [failure, setFailure] = useState<unknown>(undefined);
  useEffect(() => {
    const opening = Workbench.open(client, id);
    opening.then(setBench, (error: unknown) => {
      if (!isVarwalkError(error, 'unauthorized') || !signOutOn(error)) setFailure(error);
    });
    return () => {
      setBench(undefined);
      setFailure(undefined);
      inBackground(
        opening.then(
          (opened) => opened.leave(),
          () => {},
        ),
      );
    };
  }, [client, id]);

  const ended = failure ? messageOf(failure) : bench?.ended.value;
  if (ended) {
    return (
      <Splash title={failure ? 'The session cannot be opened' : 'Disconnected'}>
        <p role="alert">{ended}</p>
        {!bench?.viewOnly && (
          <a
            class="button primary"
            href={addressOf(undefined)}
            onClick={(event) => {
              event.preventDefault();
              openSession(undefined);
            }}
          >
            Go to the start page
          </a>
        )}
      </Splash>
    );
  }
  if (!bench) return null;
  return (
    <WorkbenchContext.Provider value={bench}>
      <Layout client={client} />
    </WorkbenchContext.Provider>
  );
}
