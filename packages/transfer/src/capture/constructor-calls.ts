import { tagOf } from '../reflect.js';

interface Formatter {
  resolvedOptions(): { locale: string };
  format?(value: unknown): string;
}

const FORMATTERS =
  /^Intl\.(Collator|DateTimeFormat|DisplayNames|ListFormat|NumberFormat|PluralRules|RelativeTimeFormat|Segmenter)$/;
const SAMPLES = new Map([
  ['Intl.NumberFormat', -12345.6789],
  ['Intl.DateTimeFormat', Date.UTC(2001, 1, 3, 16, 5, 6, 7)],
]);

/**
 * Some objects of the runtime cannot be copied, but are no more than their settings. This gives the
 * constructor of one and the arguments that make its equal.
 */
export function constructorCallOf(value: object): [type: unknown, ...args: unknown[]] | undefined {
  const tag = tagOf(value);

  if (tag === 'TextEncoder') return [TextEncoder];
  if (tag === 'TextDecoder') {
    const { encoding, fatal, ignoreBOM } = value as InstanceType<typeof TextDecoder>;
    return [TextDecoder, encoding, { fatal, ignoreBOM }];
  }
  if (!FORMATTERS.test(tag)) return undefined;
  const original = value as Formatter;
  const type = Reflect.get(Intl, tag.slice('Intl.'.length)) as new (
    ...args: unknown[]
  ) => Formatter;
  const options = original.resolvedOptions();
  // In some locales the resolved options, given back, choose another pattern.
  const sample = SAMPLES.get(tag);
  if (sample && new type(options.locale, options).format!(sample) !== original.format!(sample))
    return undefined;
  return [type, options.locale, options];
}
