import {
  base64,
  counter,
  integer,
  optional,
  record,
  request,
  type Shape,
  systemText,
  text,
} from '../../schema.js';

const columns = integer('The width; 80 at first.', { minimum: 1, maximum: 10_000 });
const rows = integer('The height; 24 at first.', { minimum: 1, maximum: 10_000 });
const encoding = systemText('How text and bytes are converted; `utf-8` at first.', { maxLength: 40 });

export const TerminalInfo = record(
  {
    columns,
    rows,
    encoding,
    scrollback: text('The last 256 KiB of output, as text.'),
    end: counter('How many bytes the program has written; compare with `offset` in `output` events.'),
  },
  { title: 'TerminalInfo' },
);
export type TerminalInfo = Shape<typeof TerminalInfo>;

export const terminalMethods = {
  getTerminal: {
    verb: 'GET',
    path: '/terminal',
    summary: "Read the program's terminal: its settings and its latest output",
    response: TerminalInfo,
    viewer: true,
  },
  changeTerminal: {
    verb: 'PATCH',
    path: '/terminal',
    summary: 'Resize the terminal or change its encoding',
    body: request(
      { columns: optional(columns), rows: optional(rows), encoding: optional(encoding) },
      { examples: [{ columns: 120, rows: 40 }] },
    ),
  },
  writeTerminal: {
    verb: 'POST',
    path: '/terminal/input',
    summary: 'Type into the terminal',
    description: 'Give `text` or `data`. What is typed while the program is stopped waits for it.',
    body: request(
      {
        text: optional(text("Sent in the terminal's encoding.")),
        data: optional(base64('Sent as they are.')),
      },
      { examples: [{ text: 'yes\n' }] },
    ),
    capability: 'input',
  },
} as const;
