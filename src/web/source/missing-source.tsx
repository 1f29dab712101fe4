import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { client } from '../state/address.js';
import { attempt } from '../state/notices.js';
import { baseName, movedFolder } from '../state/paths.js';
import { useWorkbench } from '../state/workbench.js';
import { Dialog } from '../widgets/dialog.js';
import { Actions, Form, useTask } from '../widgets/form.js';
import { PathField } from '../widgets/path-field.js';
import { Disassembly } from './disassembly.js';

/** What can be done for a function, or a file, whose source the server does not have. */
export function MissingSource(): VNode {
  const bench = useWorkbench();
  const { path, function: asked } = bench.sources.place.value;
  const frame = bench.stack.frame.value;
  const isFrame = !asked && frame !== undefined && path === (frame.file ?? '');
  const name = isFrame ? frame.function : asked;
  const [start, setStart] = useState<string | undefined>(undefined);
  const [isLocating, setLocating] = useState(false);

  const disassemble = async (): Promise<void> => {
    // GDB takes any function's name in quotes. A plain one needs none, with any engine.
    const { value } = await bench.debugger.evaluate({
      expression: /^\w+$/.test(name ?? '') ? `&${name}` : `&'${name}'`,
    });
    const [address] = /0x[0-9a-f]+/.exec(value) ?? [];
    if (!address) throw new Error(`${name} has no address: ${value}`);
    setStart(address);
  };
  const addBreakpoint = (): void => {
    bench.breakpoints.draft.value = { at: { function: name } };
  };
  return (
    <>
      <div class="banner missing">
        <span class="grow" title={path}>
          {path
            ? `The source${name ? ` of ${name}` : ''} is not at ${path}.`
            : `${name ?? 'This frame'} has no source.`}
        </span>
        {name && bench.may('addBreakpoint') && bench.isLive && (
          <button type="button" onClick={addBreakpoint}>
            Break here…
          </button>
        )}
        {asked && !start && bench.may('disassemble') && bench.may('evaluate') && (
          <button type="button" onClick={() => attempt(disassemble())}>
            Disassemble
          </button>
        )}
        {path && bench.can('sourceMap') && (
          <button type="button" onClick={() => setLocating(true)}>
            Locate the source…
          </button>
        )}
      </div>
      {(start || bench.sources.showsAssembly.value) && <Disassembly around={start} />}
      {isLocating && <LocateDialog path={path} onClose={() => setLocating(false)} />}
    </>
  );
}

function LocateDialog({ path, onClose }: { path: string; onClose: () => void }): VNode {
  const bench = useWorkbench();
  const task = useTask();
  const found = useSignal('');
  const locate = async (): Promise<void> => {
    const typed = found.value.trim();
    const file = baseName(typed) === baseName(path) ? typed : `${typed.replace(/\/$/, '')}/${baseName(path)}`;
    const { items = [] } = (await client.value?.api.completePath({ prefix: file })) ?? {};
    if (!items.some((item) => item.path === file)) throw new Error(`There is no file ${file}.`);
    const { line } = bench.sources.place.value;
    await bench.debugger.mapSource(movedFolder(path, file));
    bench.sources.show({ path: file, line });
    onClose();
  };
  return (
    <Dialog title={`Locate ${baseName(path)}`} onClose={onClose}>
      <Form onSubmit={() => task.run(locate)}>
        <p class="muted">
          The program was built from {path}. The files that moved along with it are then found too.
        </p>
        {client.value && (
          <PathField
            client={client.value}
            label="The file, or its folder, on the server"
            value={found}
            required
            first
          />
        )}
        <Actions task={task} submit="Use it" />
      </Form>
    </Dialog>
  );
}
