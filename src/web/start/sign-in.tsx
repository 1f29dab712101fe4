import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { refusal, signIn } from '../state/address.js';
import { Form } from '../widgets/form.js';
import { Problem, Splash } from '../widgets/splash.js';

export function SignIn(): VNode {
  const text = useSignal('');
  return (
    <Splash title="varwalk needs its token">
      <p>Open the link that the server printed when it started, or paste the link or the token here.</p>
      <Form class="inline" onSubmit={() => signIn(text.value.trim())}>
        <input
          type="password"
          required
          autocomplete="off"
          aria-label="Link or token"
          placeholder="Link or token"
          onInput={({ currentTarget }) => {
            text.value = currentTarget.value;
          }}
        />
        <button type="submit" class="primary">
          Open
        </button>
      </Form>
      <Problem text={refusal.value} />
    </Splash>
  );
}
