package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.Origin;

/** A committed stream that wanted one name, and has the same or another in its sink. */
public record CommittedName(String wanted, String origin, Origin.Place place, String name) {}
