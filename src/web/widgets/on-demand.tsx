import type { FunctionComponent } from 'preact';
import { Problem } from './splash.js';
import { useAnswer } from './use-answer.js';

/** A component whose code is fetched when it is first shown. */
export function onDemand<Props extends object>(
  load: () => Promise<FunctionComponent<Props>>,
): FunctionComponent<Props> {
  let loaded: FunctionComponent<Props> | undefined;
  const fetchOnce = async (): Promise<void> => {
    loaded ??= await load();
  };
  return (props) => {
    const { error } = useAnswer(fetchOnce, []);
    const Component = loaded;
    if (Component) return <Component {...props} />;
    return <Problem text={error && `This view could not be loaded; reload the page. ${error}`} />;
  };
}
