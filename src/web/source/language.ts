import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

/** Lets an editor add its styles under the page's content security policy. */
export const underPolicy = EditorView.cspNonce.of(
  document.querySelector<HTMLElement>('meta[name=csp-nonce]')?.nonce ?? '',
);

/** The colours are in the style sheet, so that they follow the theme. */
export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    {
      tag: [tags.keyword, tags.processingInstruction, tags.meta, tags.attributeName],
      class: 'syntax-keyword',
    },
    { tag: [tags.string, tags.character, tags.escape], class: 'syntax-string' },
    { tag: [tags.number, tags.bool, tags.null, tags.atom], class: 'syntax-number' },
    { tag: tags.comment, class: 'syntax-comment' },
    { tag: [tags.typeName, tags.className, tags.namespace], class: 'syntax-type' },
    {
      tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.macroName],
      class: 'syntax-function',
    },
  ]),
);

/** Fetches the grammar for a file. The C++ library's headers have no suffix, so C++ is the default. */
export async function languageOf(path: string): Promise<Extension> {
  switch (/\.(\w+)$/.exec(path)?.[1]?.toLowerCase()) {
    case 'rs':
      return (await import('@codemirror/lang-rust')).rustLanguage;
    case 'py':
    case 'pyw':
      return (await import('@codemirror/lang-python')).pythonLanguage;
    case 'go':
      return StreamLanguage.define((await import('@codemirror/legacy-modes/mode/go')).go);
    case 's':
      return StreamLanguage.define((await import('@codemirror/legacy-modes/mode/gas')).gas);
    default:
      return (await import('@codemirror/lang-cpp')).cppLanguage;
  }
}
