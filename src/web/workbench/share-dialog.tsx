import { useSignal } from '@preact/signals';
import { Copy } from 'lucide-preact';
import type { VNode } from 'preact';
import { DEFAULT_SHARE_SECONDS } from '../../client/index.js';
import { useWorkbench } from '../state/workbench.js';
import { copyText } from '../widgets/clipboard.js';
import { Dialog } from '../widgets/dialog.js';
import { Form, Select, useTask } from '../widgets/form.js';
import { IconButton } from '../widgets/icon-button.js';
import { Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';

const LIFETIMES = [
  ['900', '15 minutes'],
  ['3600', '1 hour'],
  ['28800', '8 hours'],
  ['86400', '1 day'],
  ['604800', '1 week'],
] as const;

export function ShareDialog({ onClose }: { onClose: () => void }): VNode {
  const { api } = useWorkbench().session;
  const lifetime = useSignal(String(DEFAULT_SHARE_SECONDS));
  const made = useSignal<{ id: string; link: string } | undefined>(undefined);
  const changes = useSignal(0);
  const task = useTask();
  const { value: shares, error } = useAnswer((signal) => api.listShares({}, { signal }), [changes.value]);

  const make = async (): Promise<void> => {
    const { id, link } = await api.createShare({ ttlSeconds: Number(lifetime.value) });
    // Behind a proxy only this page knows the address that people use.
    made.value = { id, link: new URL(link.slice(link.indexOf('#')), location.href).href };
    changes.value++;
  };
  const revoke = async (share: string): Promise<void> => {
    await api.revokeShare({ share });
    if (made.value?.id === share) made.value = undefined;
    changes.value++;
  };
  const link = made.value?.link;
  return (
    <Dialog title="Share a view-only link" onClose={onClose}>
      <p class="muted">
        A viewer follows this session's source, stack, locals and output, and can change nothing. Locals and
        output may hold secrets.
      </p>
      <Form class="inline" onSubmit={() => task.run(make)}>
        <Select label="Lasts for" value={lifetime} options={LIFETIMES} />
        <button type="submit" class="primary" data-first>
          Make a link
        </button>
      </Form>
      {link && (
        <div class="inline">
          <label class="field">
            <span>The link, shown only now</span>
            <input
              type="text"
              readOnly
              value={link}
              onFocus={({ currentTarget }) => currentTarget.select()}
            />
          </label>
          <IconButton icon={Copy} label="Copy the link" onClick={() => task.run(() => copyText(link))} />
        </div>
      )}
      <Problem text={task.error || error} />
      <ul class="shares" aria-label="Links in use">
        {shares?.items.map(({ id, expiresAt }) => (
          <li key={id}>
            <span class="grow">
              Ends {new Date(expiresAt).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}
              {id === made.value?.id && <span class="muted"> · the link above</span>}
            </span>
            <button type="button" onClick={() => task.run(() => revoke(id))}>
              Revoke
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
