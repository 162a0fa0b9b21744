from transforms.kinds.kind import Kind

KINDS: tuple[Kind, ...] = ()
