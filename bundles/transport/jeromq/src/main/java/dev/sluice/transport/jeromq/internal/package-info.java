/**
 * JeroMQ's sockets as peers: a ROUTER for a listener and a DEALER for a call, each under the name
 * of its role.
 */
@NullMarked
package dev.sluice.transport.jeromq.internal;

import org.jspecify.annotations.NullMarked;
