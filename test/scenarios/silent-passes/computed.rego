package member

deny contains {"message": input.kind}
