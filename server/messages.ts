/** All that passes between a page or script and the server. Nothing here needs Node at run time. */

export * from './messages/events.js';
export type * from './messages/replies.js';
export * from './messages/requests.js';
