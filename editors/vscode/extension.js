// All that VS Code needs of varwalk is how to start it. The rest is in package.json.
const vscode = require('vscode');

/** @param {{subscriptions: unknown[]}} context */
exports.activate = (context) => {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory('varwalk', {
      createDebugAdapterDescriptor() {
        const [program, ...args] = vscode.workspace.getConfiguration('varwalk').get('command');
        return new vscode.DebugAdapterExecutable(program, args);
      },
    }),
  );
};
