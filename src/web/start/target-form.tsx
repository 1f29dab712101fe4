import { type Signal, useSignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import type { Client, Target } from '../../client/index.js';
import { Checkbox, Field, Form, type Task } from '../widgets/form.js';
import { PathField } from '../widgets/path-field.js';
import { Problem } from '../widgets/splash.js';
import { Tabs } from '../widgets/tabs.js';
import { ProcessPicker } from './process-picker.js';
import { fromTarget, fromUpload, type Recipe } from './recipes.js';
import { joinWords, splitPairs, splitWords } from './words.js';

type Kind = Target['kind'] | 'upload';

const KINDS: readonly (readonly [kind: Kind, tab: string, button: string])[] = [
  ['launch', 'Launch', 'Launch'],
  ['attach', 'Attach', 'Attach'],
  ['core', 'Core file', 'Open core'],
  ['remote', 'Remote', 'Connect'],
  ['upload', 'Upload', 'Upload and open'],
];

interface Props {
  readonly client: Client;
  /** Whether the engine can take this kind of target, or these fields of one. */
  readonly offers: (kind: 'attach' | 'core' | 'remote' | 'streamFiles' | 'sysroot') => boolean;
  /** Fills the form when it first appears. */
  readonly initial?: Target;
  readonly task: Task;
  readonly onStart: (recipe: Recipe) => Promise<void>;
  /** Stands beside the button. */
  readonly children?: ComponentChildren;
}

export function TargetForm({ client, offers, initial, task, onStart, children }: Props): VNode {
  const launch = initial?.kind === 'launch' ? initial : undefined;
  const chosen = useSignal<Kind>(initial?.kind ?? 'launch');
  const program = useSignal(initial && initial.kind !== 'attach' ? (initial.program ?? '') : '');
  const args = useSignal(joinWords(launch?.args ?? []));
  const cwd = useSignal(launch?.cwd ?? '');
  const env = useSignal('');
  const stopAtEntry = useSignal(launch?.stopAtEntry ?? true);
  const stdin = useSignal(launch?.stdin ?? '');
  const sysroot = useSignal((initial?.kind !== 'launch' && initial?.sysroot) || '');
  const pid = useSignal('');
  const core = useSignal(initial?.kind === 'core' ? initial.core : '');
  const address = useSignal(initial?.kind === 'remote' ? initial.address : '');
  const folders = useSignal((initial?.sourceMap ?? []).map(({ from, to }) => `${from}=${to}`).join('\n'));
  const programFile = useSignal<File | undefined>(undefined);
  const coreFile = useSignal<File | undefined>(undefined);

  const kinds = KINDS.filter(([kind]) => kind === 'launch' || kind === 'upload' || offers(kind));
  const [kind, , button] = kinds.find(([kind]) => kind === chosen.value) ?? (KINDS[0] as (typeof KINDS)[0]);
  const launches = kind === 'launch' || (kind === 'upload' && !coreFile.value);

  const recipe = (): Recipe => {
    const pairs = splitPairs(folders.value, '/built/here=/is/now/here');
    const sourceMap = pairs.length > 0 ? pairs.map(([from, to]) => ({ from, to: to.trim() })) : undefined;
    const path = program.value.trim();
    const elsewhere = { sourceMap, sysroot: (offers('sysroot') && sysroot.value.trim()) || undefined };
    switch (kind) {
      case 'attach':
        if (!/^\d+$/.test(pid.value.trim())) throw new Error('A process id is a whole number.');
        return fromTarget({ kind, pid: Number(pid.value), ...elsewhere });
      case 'core':
        return fromTarget({ kind, program: path, core: core.value.trim(), ...elsewhere });
      case 'remote':
        return fromTarget({ kind, address: address.value.trim(), program: path || undefined, ...elsewhere });
    }
    const settings = {
      args: splitWords(args.value),
      cwd: cwd.value.trim() || undefined,
      env: Object.fromEntries(splitPairs(env.value, 'NAME=value')),
      stdin: (offers('streamFiles') && stdin.value.trim()) || undefined,
      stopAtEntry: stopAtEntry.value,
      sourceMap,
    };
    if (kind === 'launch') return fromTarget({ kind, program: path, ...settings });
    if (!programFile.value) throw new Error('Choose a program to upload.');
    return fromUpload({ program: programFile.value, core: coreFile.value }, settings);
  };

  return (
    <div class="card">
      <Tabs
        label="What to debug"
        tabs={kinds.map(([name, tab]) => [name, tab])}
        value={kind}
        onChange={(name) => {
          if (name === kind) return;
          chosen.value = name;
          programFile.value = coreFile.value = undefined;
        }}
      />
      <Form onSubmit={() => task.run(() => onStart(recipe()))}>
        {kind === 'remote' && (
          <Field label="Address of gdbserver" value={address} placeholder="localhost:2345" required />
        )}
        {kind !== 'attach' && kind !== 'upload' && (
          <PathField
            client={client}
            label="Program"
            value={program}
            placeholder="A path on the server"
            required={kind !== 'remote'}
          />
        )}
        {kind === 'core' && (
          <PathField
            client={client}
            label="Core file"
            value={core}
            placeholder="A path on the server"
            required
          />
        )}
        {kind === 'attach' && <ProcessPicker client={client} pid={pid} />}
        {kind === 'upload' && (
          <div class="columns">
            <FileField label="Program file" file={programFile} />
            {offers('core') && <FileField label="Core file (optional)" file={coreFile} />}
          </div>
        )}
        {launches && <Field label="Arguments" value={args} placeholder='--flag "two words"' />}
        <details
          open={Boolean(
            launch?.cwd ||
              launch?.stdin ||
              initial?.sourceMap ||
              (initial?.kind !== 'launch' && initial?.sysroot),
          )}
        >
          <summary>More options</summary>
          <div class="form">
            {launches && (
              <PathField
                client={client}
                foldersOnly
                label="Working folder"
                value={cwd}
                placeholder="The server's own"
              />
            )}
            {launches && (
              <Field label="Environment" value={env} placeholder="NAME=value, one a line" multiline />
            )}
            {launches && offers('streamFiles') && (
              <PathField client={client} label="Standard input" value={stdin} placeholder="The terminal" />
            )}
            {kind !== 'launch' && kind !== 'upload' && offers('sysroot') && (
              <PathField
                client={client}
                foldersOnly
                label="System root"
                value={sysroot}
                placeholder="A copy of the other machine's libraries"
              />
            )}
            <Field
              label="Moved source folders"
              value={folders}
              placeholder="/built/here=/is/now/here"
              multiline
            />
          </div>
        </details>
        <Problem text={task.error} />
        <div class="actions">
          {launches && <Checkbox label="Stop at the start" value={stopAtEntry} />}
          <span class="grow" />
          {children}
          <button type="submit" class="primary" aria-disabled={task.busy}>
            {task.busy ? 'Working…' : button}
          </button>
        </div>
      </Form>
    </div>
  );
}

function FileField({ label, file }: { label: string; file: Signal<File | undefined> }): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="file"
        onChange={({ currentTarget }) => {
          file.value = currentTarget.files?.[0];
        }}
      />
    </label>
  );
}
