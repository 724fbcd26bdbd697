import Inflector from 'inflected';

Inflector.inflections('en', (inflect) => {
  inflect.acronym('API');
  inflect.irregular('criterion', 'criteria');
  inflect.uncountable('feedback');
});

export const { camelize, pluralize } = Inflector;
