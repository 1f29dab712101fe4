import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import { dismiss, notices } from '../state/notices.js';
import { IconButton } from './icon-button.js';

export function Notices(): VNode {
  return (
    <div class="notices">
      {notices.value.map((notice) => (
        <div
          key={notice.text}
          class={`notice ${notice.tone}`}
          role={notice.tone === 'error' ? 'alert' : 'status'}
        >
          <span>{notice.text}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
