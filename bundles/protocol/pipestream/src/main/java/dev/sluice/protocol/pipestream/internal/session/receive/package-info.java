/**
 * The peer's entities. {@code EntityReader} fills a {@code PayloadAssembly}, {@code ParentFinder}
 * enters the entity in its parent's {@code AssemblyManifest}, and {@code EntityReceiver} hands it
 * to the {@code Application} once {@code PeerCheckpoints} lets it pass.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.session.receive;

import org.jspecify.annotations.NullMarked;
