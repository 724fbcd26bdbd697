// Configures a Liquid engine with filters inside a service class with private fields.
import { compare } from '../compare.cjs';
import { Liquid } from 'liquidjs';

class MailRenderer {
  #engine = new Liquid({ strictFilters: true });
  #baseUrl;

  constructor(baseUrl) {
    this.#baseUrl = baseUrl;
    this.#engine.registerFilter('absolute_url', (path) => new URL(path, this.#baseUrl).href);
  }

  render(user) {
    return this.#engine.parseAndRender(
      'Hi {{ name | capitalize }}, see {{ page | absolute_url }}',
      user,
    );
  }
}

const mailer = new MailRenderer('https://shop.example');
const items = [
  { name: 'ana', page: '/orders/1' },
  { name: 'bo', page: '/cart' },
  { name: 'cy', page: '/help?q=tax' },
  { name: 'di', page: '/' },
];
await compare(items, {
  parallel: (source) => source.mapAsync((user) => mailer.render(user)).collect(),
  loop: (list) => Promise.all(list.map((user) => mailer.render(user))),
});
