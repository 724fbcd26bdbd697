// Configures a humanize-duration humanizer with an abbreviated language, by a call that is kept.
import humanizeDuration from 'humanize-duration';
import { compare } from '../compare.cjs';

const brief = humanizeDuration.humanizer({ units: ['h', 'm', 's'], round: true, largest: 2 });
brief.languages.short = { h: () => 'h', m: () => 'min', s: () => 's' };
brief.language = 'short';

const items = [
  { job: 'lint', ms: 41200 },
  { job: 'unit', ms: 312000 },
  { job: 'e2e', ms: 4980000 },
  { job: 'deploy', ms: 95500 },
];

await compare(items, {
  parallel: (source) => source.map(({ job, ms }) => `${job}: ${brief(ms)}`).collect(),
  loop: (list) => list.map(({ job, ms }) => `${job}: ${brief(ms)}`),
});
