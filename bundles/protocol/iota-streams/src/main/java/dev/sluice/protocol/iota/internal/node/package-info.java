/**
 * Where messages are kept: a folder, a store, a Chrysalis node, and the routes of our own node.
 *
 * <p>Our node answers {@code GET /api/v1/info}, {@code /tips}, {@code /messages?index=} and {@code
 * /messages/ID}, and {@code POST /api/v1/messages} with a binary indexation message of up to 32
 * KiB. A message past 32,449 bytes goes to a node as an HDF with the hashes of its parts, each a
 * run of 1,024-byte PCFs.
 *
 * <p>The node has two extensions. With {@code &inline}, its listing of one message also holds the
 * data, which saves a reader a call. And it lists the feature {@code sluice-turns}: {@code PUT
 * /api/v1/sluice-turns?index=HEX&holder=HEX} takes or renews a channel's turn for 15 s and answers
 * with {@code held}, and {@code DELETE} ends it. Both need the node's token, if it has one.
 */
@NullMarked
package dev.sluice.protocol.iota.internal.node;

import org.jspecify.annotations.NullMarked;
