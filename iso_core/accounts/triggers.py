"""The triggers that keep a user's own `organisation` and `roles` in step with their memberships."""

import pgtrigger

COPY_FIRST_MEMBERSHIP = pgtrigger.Trigger(
    name="copy_first_membership",
    when=pgtrigger.After,
    operation=pgtrigger.Insert | pgtrigger.UpdateOf("organisation_id", "roles"),
    func="""
        DELETE FROM public.accounts_membership WHERE user_id = NEW.id AND is_first
        AND (organisation_id IS DISTINCT FROM NEW.organisation_id OR NEW.roles = '{}');
        IF NEW.roles <> '{}' THEN
            INSERT INTO public.accounts_membership (user_id, organisation_id, roles, is_first)
            VALUES (NEW.id, NEW.organisation_id, NEW.roles, true)
            ON CONFLICT (user_id, organisation_id) DO UPDATE SET roles = excluded.roles, is_first = true;
        END IF;
        IF (NEW.organisation_id IS NULL OR NEW.roles = '{}')
        AND EXISTS (SELECT FROM public.accounts_membership WHERE user_id = NEW.id AND NOT is_first) THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'End their further memberships first.';
        END IF;
        RETURN NULL;
    """,
)

GUARD_MEMBERSHIPS = pgtrigger.Trigger(
    name="guard_memberships",
    when=pgtrigger.After,
    operation=pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete,
    func="""
        IF pg_trigger_depth() > 1 THEN
            RETURN NULL;
        ELSIF NEW.is_first OR OLD.is_first THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'A first membership is written on the user.';
        ELSIF TG_OP <> 'DELETE' THEN
            PERFORM FROM public.accounts_user
            WHERE id = NEW.user_id AND organisation_id IS NOT NULL AND roles <> '{}' FOR SHARE;
            IF NOT FOUND THEN
                RAISE integrity_constraint_violation USING MESSAGE = 'Only a member can have a further membership.';
            END IF;
        END IF;
        RETURN NULL;
    """,
)
