import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { messageOf } from '../client/index.js';
import { SignIn } from './start/sign-in.js';
import { StartPage } from './start/start-page.js';
import { client, sessionId } from './state/address.js';
import { MenuHost } from './widgets/menu.js';
import { Notices } from './widgets/notices.js';
import { Splash } from './widgets/splash.js';
import { SessionPage } from './workbench/session-page.js';

export function App(): VNode {
  const [error] = useErrorBoundary(reportError);
  if (error) {
    return (
      <Splash title="This page has failed">
        <p role="alert">{messageOf(error)}</p>
        <button type="button" class="primary" onClick={() => location.reload()}>
          Reload
        </button>
      </Splash>
    );
  }
  return (
    <>
      <Page />
      <MenuHost />
      <Notices />
    </>
  );
}

function Page(): VNode {
  if (!client.value) return <SignIn />;
  if (!sessionId.value) return <StartPage client={client.value} />;
  return <SessionPage key={sessionId.value} client={client.value} id={sessionId.value} />;
}
