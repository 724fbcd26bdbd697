// Configures yaml with merge keys and a custom tag, through options shared from another module.
import { compare } from '../compare.cjs';
import YAML from 'yaml';
import { yamlOptions } from './lib/yaml-options.mjs';

const items = [
  'timeout: !duration 5m',
  'base: &base { retries: 3 }\njob: { <<: *base, every: !duration 2h }',
  'waits: [!duration 1s, !duration 30s]',
  'name: plain',
];
await compare(items, {
  parallel: (source) => source.map((text) => YAML.parse(text, yamlOptions)).collect(),
  loop: (list) => list.map((text) => YAML.parse(text, yamlOptions)),
});
