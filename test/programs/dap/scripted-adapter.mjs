// A debug adapter with no program. Its one argument is JSON: `capabilities`, the `events` to send once it has
// a target, and the file in which to `log` its requests. It stops at once, in the frames f0 to f4.
import { appendFileSync } from 'node:fs';

const { capabilities = {}, events = [], log } = JSON.parse(process.argv[2]);
const stackFrames = [0, 1, 2, 3, 4].map((id) => ({ id, name: `f${id}`, line: 0, column: 0 }));
const BODIES = {
  initialize: capabilities,
  threads: { threads: [{ id: 1, name: 'main' }] },
  evaluate: { result: 'many', variablesReference: 1, indexedVariables: 4 },
  variables: { variables: [...'abcd'].map((value, i) => ({ name: `[${i}]`, value, variablesReference: 0 })) },
  readMemory: { address: '0x10', data: 'AQI=' },
  stackTrace: { stackFrames },
};
let seq = 0;

function send(message) {
  const json = JSON.stringify({ seq: ++seq, ...message });
  process.stdout.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
}

function answer(request) {
  const { command } = request;
  appendFileSync(log, `${JSON.stringify(request)}\n`);
  send({ type: 'response', request_seq: request.seq, command, success: true, body: BODIES[command] });
  if (command === 'launch') send({ type: 'event', event: 'initialized' });
  if (
    command !==
    (capabilities.supportsConfigurationDoneRequest ? 'configurationDone' : 'setExceptionBreakpoints')
  )
    return;
  for (const [event, body] of [...events, ['stopped', { reason: 'entry', threadId: 1 }]])
    send({ type: 'event', event, body });
}

let input = '';
process.stdin.setEncoding('latin1').on('data', (text) => {
  input += text;
  for (;;) {
    const header = /^Content-Length: (\d+)\r\n\r\n/.exec(input);
    const end = header && header[0].length + Number(header[1]);
    if (!header || input.length < end) return;
    answer(JSON.parse(input.slice(header[0].length, end)));
    input = input.slice(end);
  }
});
