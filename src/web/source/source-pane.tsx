import type { Extension } from '@codemirror/state';
import { Binary, X } from 'lucide-preact';
import type { VNode } from 'preact';
import type { SourceText } from '../../client/index.js';
import { frameName } from '../state/frames.js';
import { baseName } from '../state/paths.js';
import { useWorkbench } from '../state/workbench.js';
import { IconButton } from '../widgets/icon-button.js';
import { Empty, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { Disassembly } from './disassembly.js';
import { Editor } from './editor.js';
import { languageOf } from './language.js';
import { MissingSource } from './missing-source.js';

const ENCODINGS = [
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'koi8-r',
  'shift_jis',
  'euc-jp',
  'gb18030',
  'big5',
  'euc-kr',
];

export function SourcePane(): VNode {
  const bench = useWorkbench();
  const { sources } = bench;
  const { path, line, function: asked } = sources.place.value;
  const showsAssembly = sources.showsAssembly.value;
  const frame = bench.stack.frame.value;
  const read = async (): Promise<{ path: string; source: SourceText; language: Extension }> => {
    const [source, language] = await Promise.all([sources.read(path), languageOf(path)]);
    return { path, source, language };
  };
  const inputs = [path, sources.edition.value, sources.encodings.value, bench.connection.value];
  const { value: file, error } = useAnswer(path !== '' && read, inputs);

  const content = (): VNode | undefined => {
    if (showsAssembly && sources.assembly.value) return <Disassembly />;
    if (!path && !asked && (!frame || frame.file)) return <Empty>Press Ctrl+P to open a source file.</Empty>;
    if (sources.isMissing) return <MissingSource key={`${path} ${asked}`} />;
    if (error) return <Problem text={error} />;
    return (
      file && (
        <>
          <Caveats path={file.path} source={file.source} line={file.path === path ? line : undefined} />
          <Editor path={file.path} text={file.source.text} language={file.language} />
        </>
      )
    );
  };
  return (
    <section class="section" aria-label="Source">
      <div class="bar">
        <div class="files grow">
          {sources.open.value.map((open) => (
            <div key={open} class={open === path && !showsAssembly ? 'file shown' : 'file'}>
              <button type="button" class="plain" title={open} onClick={() => sources.show({ path: open })}>
                {baseName(open)}
              </button>
              <IconButton icon={X} label={`Close ${baseName(open)}`} onClick={() => sources.close(open)} />
            </div>
          ))}
          {showsAssembly && (
            <div class="file shown code-tab">
              {frame && frameName(frame)}
              {!sources.assembly.value && <span class="muted">no source</span>}
            </div>
          )}
        </div>
        {bench.may('disassemble') && (
          <IconButton
            icon={Binary}
            label="Disassembly"
            pressed={showsAssembly}
            disabled={!frame}
            onClick={() => {
              sources.assembly.value = !sources.assembly.value;
              if (frame) sources.showFrame(frame);
            }}
          />
        )}
      </div>
      {content()}
    </section>
  );
}

function Caveats({ path, source, line = 0 }: { path: string; source: SourceText; line?: number }): VNode {
  const { encodings } = useWorkbench().sources;
  return (
    <>
      {source.newerThanProgram && (
        <div class="banner">
          This file is newer than the program, so lines may be off. Rebuild, then restart.
        </div>
      )}
      {line > source.text.split('\n').length && (
        <div class="banner">This file has no line {line}. Its last is shown.</div>
      )}
      {(source.guessed || encodings.value[path]) && (
        <label class="banner">
          This file is not UTF-8. It is read as
          <select
            value={source.encoding}
            onChange={({ currentTarget }) => {
              encodings.value = { ...encodings.value, [path]: currentTarget.value };
            }}
          >
            {[...new Set([source.encoding, ...ENCODINGS])].map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      )}
    </>
  );
}
