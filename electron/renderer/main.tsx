import { render } from 'preact';
import { App } from './shell/app.js';
import { listenForCommands } from './shell/commands.js';
import { connect } from './state/connection.js';

listenForCommands();
connect();
render(<App />, document.body);
