import { expectTypeOf } from 'expect-type';
import { err, ok, par, type Option, type ParIter, type Result } from 'pariter';
import * as z from 'zod';

declare const words: ParIter<string>;
declare const parse: (text: string) => Result<number, SyntaxError>;
const parsed = words.map(parse).intoFallibleResult();

expectTypeOf(await parsed.collect()).toEqualTypeOf<Result<number[], SyntaxError>>();
expectTypeOf(await parsed.sum()).toEqualTypeOf<Result<number, SyntaxError>>();
expectTypeOf(await parsed.first()).toEqualTypeOf<Result<number | undefined, SyntaxError>>();
expectTypeOf(await parsed.map(String).numThreads(2).take(1).collect(Set)).toEqualTypeOf<
  Result<Set<string>, SyntaxError>
>();
for await (const n of parsed) expectTypeOf(n).toEqualTypeOf<number>();

// Results may be literals, or come from the constructors or from zod.
const literal = words.map((s) => (s ? { ok: true, value: +s } : { ok: false, error: s }));
expectTypeOf(await literal.intoFallibleResult().collect()).toEqualTypeOf<
  Result<number[], string>
>();
expectTypeOf(await words.tryMap((s) => (s ? ok(+s) : err(s))).collect()).toEqualTypeOf<
  Result<number[], string>
>();
const schema = z.object({ id: z.number() });
expectTypeOf(await words.tryMap((s) => schema.safeParse(s)).collect()).toEqualTypeOf<
  Result<{ id: number }[], z.ZodError<{ id: number }>>
>();

// Each fallible step adds its error.
expectTypeOf(await parsed.tryMap((n) => (n ? ok([n]) : err(false))).collect()).toEqualTypeOf<
  Result<number[][], SyntaxError | boolean>
>();

const present = par([1, null, undefined]).intoFallibleOption();
expectTypeOf(await present.collect()).toEqualTypeOf<Option<number[]>>();
expectTypeOf(await present.max()).toEqualTypeOf<Option<number | undefined>>();
expectTypeOf(await present.tryMap((n) => (n ? `${n}` : null)).collect()).toEqualTypeOf<
  Option<string[]>
>();

// A library can leave the type of a fallible pipeline inferred, in a generic function too.
export const unwrap = <T, E>(results: Result<T, E>[]) => par(results).intoFallibleResult();
expectTypeOf(await unwrap([parse('1')]).collect()).toEqualTypeOf<Result<number[], SyntaxError>>();

// @ts-expect-error The outcome has to be checked first.
void (await parsed.sum()).value;
// @ts-expect-error So has an Option.
void (await present.sum()).value;
// @ts-expect-error Strings are no Results.
words.intoFallibleResult();
// @ts-expect-error The step must give a Result.
parsed.tryMap((n) => n + 1);
// @ts-expect-error A pipeline that can fail is not one that cannot.
export const plain: ParIter<number> = parsed;
