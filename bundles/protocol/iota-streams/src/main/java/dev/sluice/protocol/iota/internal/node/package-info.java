/** Where messages are kept: a folder, a store, a Chrysalis node, and the routes of our own node. */
@NullMarked
package dev.sluice.protocol.iota.internal.node;

import org.jspecify.annotations.NullMarked;
