const doT = require('dot');

Object.assign(doT.templateSettings, {
  interpolate: /\[\[([\s\S]+?)\]\]/g,
  varname: 'user',
  strip: false,
});
