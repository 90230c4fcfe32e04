/**
 * Sequencing: where the next message is, whether to believe it, and what to write. No I/O.
 *
 * <p>Without multi-branching, a newcomer cannot open a Keyload that is linked to a private packet.
 * Such a Keyload is linked to the Announce, where our readers also look. {@code BranchName} and
 * {@code Cutoff} are the two marks that we put into a Keyload, as its nonce and as a PSK id that
 * nobody holds.
 *
 * <p>A Subscribe's randomness follows from the seed, so asking twice sends one message. Removing a
 * former member again only renews the key. Header fields that are not authenticated must hold what
 * the original writes.
 */
@NullMarked
package dev.sluice.protocol.iota.internal.channel;

import org.jspecify.annotations.NullMarked;
