package dev.sluice.protocol.openlcb;

/** What a node says of itself by SNIP. Whatever it does not say is empty. */
public record NodeInfo(
    NodeId id,
    String manufacturer,
    String model,
    String hardware,
    String software,
    String name,
    String description) {}
