import { type Signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { WalkNode } from '../../client/index.js';
import { SubjectInput } from '../panels/subject-input.js';
import { Suggestions } from '../panels/suggestions.js';
import { rounded } from '../plot/series.js';
import { radix } from '../state/variables.js';
import { useWorkbench } from '../state/workbench.js';
import { mayHoldNumbers } from '../variables/actions.js';
import { count, editText } from '../variables/format.js';
import { Select, VERBATIM } from '../widgets/form.js';
import { Caveat, Problem } from '../widgets/splash.js';
import { useAnswer } from '../widgets/use-answer.js';
import { PictureView, type Pixel } from './picture-view.js';
import { FORMATS, type Format, HEAT_COLOURS, NAN_COLOUR, paint, pixelAt, survey } from './pixels.js';
import { type Picture, readPicture, type Settings } from './reading.js';

type Choices = Settings & Partial<Record<'from' | 'to', string>>;

const ZOOMS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];

/** A buffer or a matrix of numbers as an image or a heat map. */
export function ImagePanel(): VNode {
  const bench = useWorkbench();
  const focus = bench.stack.focus.value;
  const subject = bench.subjects.value.image;
  const kept = useMemo(() => bench.kept<Readonly<Record<string, Choices>>>('images', {}), [bench]);
  const key = `:${subject?.label}`;
  const choices = kept.value[key] ?? {};
  const choose = (change: Choices): void => {
    kept.value = { ...kept.value, [key]: { ...choices, ...change } };
  };
  const zoom = useSignal('');
  const { width, height, stride, format } = choices;
  const { value, error } = useAnswer(
    focus &&
      subject &&
      (async (signal) => ({ subject, picture: await readPicture(bench, subject, choices, signal) })),
    [focus, subject, width, height, stride, format],
  );
  const picture = value?.subject === subject ? value?.picture : undefined;

  const field = (
    name: Exclude<keyof Choices, 'format'>,
    label: string,
    usual: unknown,
    title: string,
  ): VNode => (
    <label class="field" title={title}>
      <span>{label}</span>
      <input
        key={key}
        type="text"
        {...VERBATIM}
        defaultValue={choices[name] ?? ''}
        placeholder={String(usual ?? 'auto')}
        onChange={({ currentTarget }) => choose({ [name]: currentTarget.value.trim() })}
      />
    </label>
  );
  return (
    <>
      <div class="tools wrapping">
        <SubjectInput panel="image" label="Buffer or matrix to draw" />
        <select
          aria-label="Channels"
          value={format ?? picture?.geometry.format ?? 'heat'}
          onChange={({ currentTarget }) => choose({ format: currentTarget.value as Format })}
        >
          {Object.entries(FORMATS).map(([name, { label }]) => (
            <option key={name} value={name}>
              {label}
            </option>
          ))}
        </select>
        <Select
          label="Zoom"
          value={zoom}
          options={[['', 'Fit'], ...ZOOMS.map((by) => [`${by}`, `${by}×`] as const)]}
        />
        <span class="break" />
        {field('width', 'Width', picture?.geometry.width, 'Pixels in a row: a number or an expression')}
        {field('height', 'Height', picture?.geometry.height, 'Rows: a number or an expression')}
        {field(
          'stride',
          'Stride',
          picture?.geometry.stride,
          'Numbers from the start of one row to the start of the next',
        )}
        {field('from', 'From', undefined, 'The number that is drawn darkest')}
        {field('to', 'To', undefined, 'The number that is drawn lightest')}
      </div>
      <Problem text={error} />
      {subject && picture && (
        <div class={error || !bench.stack.frame.value ? 'fill stale' : 'fill at-stop'}>
          <Drawn
            key={key}
            label={subject.label}
            picture={picture}
            choices={choices}
            zoom={Number(zoom.value) || undefined}
          />
        </div>
      )}
      {!subject && <Suggestions panel="image" item="Show as image" verb="Draw" suits={mayHoldNumbers} />}
    </>
  );
}

interface DrawnProps {
  readonly label: string;
  readonly picture: Picture;
  readonly choices: Choices;
  readonly zoom: number | undefined;
}

function Drawn({ label, picture, choices, zoom }: DrawnProps): VNode {
  const { samples, geometry, like } = picture;
  const chosen = useSignal<Pixel | undefined>(undefined);
  const { least, most, nans, infinities, firstNan } = useMemo(() => survey(samples, geometry), [picture]);
  // Bytes of a colour image mean what they always do. All else is stretched over the numbers that occur.
  const isBytes = like.valueType === 'y' && geometry.format !== 'heat';
  const given = (text: string | undefined): number | undefined =>
    text && Number.isFinite(Number(text)) ? Number(text) : undefined;
  const from = given(choices.from) ?? (isBytes || least > most ? 0 : least);
  const to = given(choices.to) ?? (isBytes ? 255 : least > most ? 1 : most);
  const wrong = [choices.from, choices.to].find((text) => text && given(text) === undefined);
  const image = useMemo(
    () => new ImageData(paint(samples, geometry, from, to), geometry.width, geometry.height),
    [picture, from, to],
  );
  const colours =
    geometry.format === 'heat' ? HEAT_COLOURS.map((colour) => `rgb(${colour})`) : ['#000', '#fff'];
  const findNan = (): void => {
    chosen.value = firstNan;
  };
  return (
    <>
      <Problem text={wrong && `The ends of the range are numbers, and "${wrong}" is not.`} />
      <Caveat text={picture.caveat} />
      <PictureView label={`Image of ${label}`} image={image} zoom={zoom} chosen={chosen} />
      <div class="legend">
        <Readout picture={picture} chosen={chosen} />
        {nans > 0 && (
          <button type="button" class="link" title="Go to the first" onClick={findNan}>
            <span class="swatch" style={{ background: `rgb(${NAN_COLOUR})` }} /> {count(nans)} NaN
          </button>
        )}
        {infinities > 0 && <span>{count(infinities)} infinite</span>}
        {(least < from || most > to) && (
          <span class="muted">
            Values run from {rounded(least)} to {rounded(most)}
          </span>
        )}
        <span class="scale">
          {rounded(from)}{' '}
          <span class="swatch" style={{ background: `linear-gradient(to right, ${colours})` }} />{' '}
          {rounded(to)}
        </span>
      </div>
    </>
  );
}

function Readout({ picture, chosen }: { picture: Picture; chosen: Signal<Pixel | undefined> }): VNode {
  const { samples, geometry, like } = picture;
  const { x = 0, y = 0 } = chosen.value ?? {};
  const text = (value: number | bigint): string => {
    const isExact = like.valueType === 'd' || typeof value === 'bigint' || Number.isSafeInteger(value);
    if (!isExact) return Number.isNaN(value) ? 'none' : `about ${rounded(Number(value))}`;
    return editText({ ...like, kind: 'scalar', value } as WalkNode, radix.value);
  };
  const values = pixelAt(samples, geometry, x, y).map(text).join(', ') || 'beyond the end';
  return (
    <output class="code grow" aria-label="Pixel">
      {chosen.value ? `row ${y}, column ${x}: ${values}` : `${geometry.width} × ${geometry.height}`}
    </output>
  );
}
