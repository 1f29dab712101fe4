import { GitFork } from 'lucide-preact';
import type { VNode } from 'preact';
import { attempt } from '../state/notices.js';
import { useWorkbench } from '../state/workbench.js';
import { IconButton } from '../widgets/icon-button.js';
import { showMenu } from '../widgets/menu.js';

const SIDES = [
  ['parent', 'Follow the parent'],
  ['child', 'Follow the child'],
  ['both', 'Follow both'],
] as const;

/** The rule is read each time, since another tab or the console may have changed it. */
export function ForkButton(): VNode {
  const bench = useWorkbench();
  const offer = async (at: Element): Promise<void> => {
    const rule = await bench.debugger.getForkRule();
    showMenu(
      at,
      SIDES.map(([follow, label]) => ({
        label,
        checked: follow === rule.follow,
        run: () => attempt(bench.debugger.setForkRule({ follow })),
      })),
    );
  };
  return (
    <IconButton
      icon={GitFork}
      label="After a fork"
      onClick={({ currentTarget }) => attempt(offer(currentTarget as Element))}
    />
  );
}
