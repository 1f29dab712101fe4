import type { ComponentChildren, VNode } from 'preact';
import icon from '../icon.svg';

export function Logo({ size }: { size: number }): VNode {
  return <img src={icon} alt="" width={size} height={size} />;
}

/** A whole page that says one thing. */
export function Splash({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <main class="splash">
      <Logo size={44} />
      <h1>{title}</h1>
      {children}
    </main>
  );
}

/** What a pane shows when it has nothing else. */
export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

export function Problem({ text }: { text: string | undefined }): VNode | null {
  return text ? (
    <p class="problem" role="alert">
      {text}
    </p>
  ) : null;
}

/** Says what a view leaves out. */
export function Caveat({
  text,
  children,
}: {
  text: string | false | undefined;
  children?: ComponentChildren;
}): VNode | null {
  return text ? (
    <p class="caveat" role="note">
      <span>{text}</span>
      {children}
    </p>
  ) : null;
}
