import { readFile } from 'node:fs/promises';
import { par } from 'pariter';
import { outlineOf } from '../../../lib/outline.js';

export async function GET(request) {
  const depth = Number(request.nextUrl.searchParams.get('depth'));
  const pages = JSON.parse(await readFile('input.json', 'utf8'));
  const describe = ({ path, text }) => ({ path, outline: outlineOf(text, depth) });

  if (process.env.PLAIN_LOOP) return Response.json(pages.map(describe));
  return Response.json(await par(pages).map(describe).onReport(globalThis.reportRun).collect());
}
