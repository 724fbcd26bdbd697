import { parse } from 'yaml';

export const work = (text) => parse(text);
