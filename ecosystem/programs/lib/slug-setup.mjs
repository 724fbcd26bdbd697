import slug from 'slug';

slug.extend({ '♥': 'love', '+': 'plus', '#': 'sharp' });
slug.setLocale('de');
