// Configures a linkify-it instance with a private TLD, schemas and options, in a chain of calls.
import { compare } from '../compare.cjs';
import { LinkifyIt } from 'linkify-it';

const linkify = new LinkifyIt();
linkify.tlds('corp', true).add('ftp:', null).set({ fuzzyLink: true, fuzzyEmail: false });

const items = [
  'Docs are at wiki.corp/start',
  'Fetch ftp://files.example.com/a.zip',
  'Write to ana@example.com',
  'See https://example.com and hr.corp',
];
await compare(items, {
  parallel: (source) =>
    source.flatMap((text) => (linkify.match(text) ?? []).map((link) => link.url)).collect(),
  loop: (list) => list.flatMap((text) => (linkify.match(text) ?? []).map((link) => link.url)),
});
