// Configures an XML parser with options and callbacks, in a class that runs the pipeline itself.
import { compare } from '../compare.cjs';
import { XMLParser } from 'fast-xml-parser';

class OrderImporter {
  constructor(listTags) {
    this.listTags = new Set(listTags);
    this.parser = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '',
      parseAttributeValue: true,
      isArray: (name) => this.listTags.has(name),
    });
  }

  async run() {
    const items = [
      '<order id="1"><line sku="A" qty="2"/></order>',
      '<order id="2"><line sku="B" qty="1"/><line sku="C" qty="5"/></order>',
      '<order id="3"><note>gift</note></order>',
      '<order id="4" rush="true"><line sku="A" qty="9"/></order>',
    ];
    await compare(items, {
      parallel: (source) => source.map((xml) => this.parser.parse(xml).order).collect(),
      loop: (list) => list.map((xml) => this.parser.parse(xml).order),
    });
  }
}

await new OrderImporter(['line']).run();
