import type { KindMapping } from '../values/kind.js';
import type { EventMessage, TagMessage, WebsiteVisitMessage } from '../values/messages.js';
import { joinStrings, splitStrings } from '../values/text.js';

export const event: KindMapping<EventMessage> = {
  name: 'event',
  number: 5,
  category: 'data',
  fields: {
    eventId: 'guid',
    fileId: 'guid',
    mediaId: 'guid',
    eventType: 'u32',
    start: 'filetime',
    end: 'filetime',
    title: 'text',
    description: 'text',
  },
  read(members) {
    const [title = '', description = ''] = splitStrings(members.depotFilename, 2);
    return {
      eventId: members.parentId,
      fileId: members.fileId,
      mediaId: members.mediaId,
      eventType: members.signature,
      start: members.offset,
      end: members.length,
      title,
      description,
    };
  },
  write: (message) => ({
    parentId: message.eventId,
    fileId: message.fileId,
    mediaId: message.mediaId,
    signature: message.eventType,
    offset: message.start,
    length: message.end,
    depotFilename: joinStrings({ title: message.title, description: message.description }),
  }),
};

export const tag: KindMapping<TagMessage> = {
  name: 'tag',
  number: 6,
  category: 'data',
  fields: {
    tagId: 'guid',
    itemId: 'guid',
    mediaId: 'guid',
    itemType: 'u64',
    source: 'u32',
    reason: 'text',
  },
  read: (members) => ({
    tagId: members.parentId,
    itemId: members.fileId,
    mediaId: members.mediaId,
    itemType: members.offset,
    source: members.signature,
    reason: members.depotFilename,
  }),
  write: (message) => ({
    parentId: message.tagId,
    fileId: message.itemId,
    mediaId: message.mediaId,
    offset: message.itemType,
    signature: message.source,
    depotFilename: message.reason,
  }),
};

export const websiteVisit: KindMapping<WebsiteVisitMessage> = {
  name: 'website-visit',
  number: 7,
  category: 'data',
  fields: {
    visitId: 'guid',
    fileId: 'guid',
    mediaId: 'guid',
    visitType: 'u16',
    method: 'u32',
    urlOffset: 'u64',
    when: 'filetime',
    url: 'text',
    urlIsCut: 'boolean',
  },
  read: (members) => ({
    visitId: members.parentId,
    fileId: members.fileId,
    mediaId: members.mediaId,
    visitType: members.types[0] ?? 0,
    method: members.signature,
    urlOffset: members.offset,
    when: members.length,
    url: members.depotFilename,
    urlIsCut: members.types[1] === 1,
  }),
  write: (message) => ({
    parentId: message.visitId,
    fileId: message.fileId,
    mediaId: message.mediaId,
    types: [message.visitType, message.urlIsCut ? 1 : 0],
    signature: message.method,
    offset: message.urlOffset,
    length: message.when,
    depotFilename: message.url,
  }),
};
